import { onScopeDispose } from "vue";

/** Not under the prefix of `persist`, whose keys `resetAllStores` removes. */
const KEY = "shapestore-session";

const FORMAT = 1;

/** The latest sign-in or sign-out in this browser. Later releases must read it: docs/reference/stored-formats.md. */
export interface SignIn {
  format: number;
  /** Grows with each one. */
  revision: number;
  /** Who is signed in, or `""`. */
  user: string;
  /** The last user who was not empty. */
  last: string;
  /** Somebody else has used this browser before `last`. */
  shared?: boolean;
}

export interface Tabs {
  /** It reads the storage each time, so a tab that was frozen needs no message to be right. */
  latest(): SignIn;
  announce(user: string): SignIn;
}

function isSignIn(value: unknown): value is SignIn {
  const { revision, user, last } = Object(value) as SignIn;
  return Number.isFinite(revision) && typeof user === "string" && typeof last === "string";
}

function readStored(): unknown {
  try {
    return JSON.parse(localStorage.getItem(KEY)!);
  } catch {
    // Without a storage, open tabs still hear each other.
  }
}

/** Joins the other tabs until the current effect scope ends. `onNews` is called when one may have announced a user. */
export function joinTabs(onNews: () => void): Tabs {
  const channel = new BroadcastChannel(KEY);
  let known: SignIn = { format: FORMAT, revision: 0, user: "", last: "" };

  function learn(value: unknown): SignIn {
    if (isSignIn(value) && value.revision > known.revision) known = value;
    return known;
  }

  function announce(user: string): SignIn {
    const { revision, last, shared } = learn(readStored());
    known = {
      format: FORMAT,
      // By the clock, so that it still grows after the app has cleared the storage.
      revision: Math.max(revision + 1, Date.now()),
      user,
      last: user || last,
      shared: shared || (!!user && !!last && user !== last),
    };
    try {
      localStorage.setItem(KEY, JSON.stringify(known));
    } catch {
      // The same here.
    }
    channel.postMessage(known);
    return known;
  }

  channel.onmessage = ({ data }) => {
    learn(data);
    onNews();
  };
  // A page that comes back from the back-forward cache has heard nothing meanwhile.
  const target = window;
  target.addEventListener("pageshow", onNews);
  onScopeDispose(() => {
    channel.close();
    target.removeEventListener("pageshow", onNews);
  });
  return { latest: () => learn(readStored()), announce };
}
