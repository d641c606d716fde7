import { onScopeDispose } from "vue";
import { type Fields, filterFields, mapFields, own } from "../data/fields";
import { at, messageOf } from "../diagnostics/errors";
import { log, observe } from "../diagnostics/log";
import { type Cell, confirmedValue } from "../model/cell";
import { applyChange } from "../model/change";
import { type Commit, commit, settingAll } from "../model/commit";
import { checkValue } from "../store/check";
import { type StoreExtension, unknownKey } from "../store/definition";
import type { StoreInstance } from "../store/scope";
import { instanceBehind, onCommits } from "./instance";
import {
  andThen,
  backUp,
  followTabs,
  openStorage,
  type PersistStorage,
  readText,
  removeBackups,
  type StorageOption,
  type Tabs,
} from "./storage";
import { PREFIX } from "./storage-keys";
import { NewerData, readStored, writeStored } from "./stored-form";

export interface PersistOptions {
  /** The models to keep. Default: all. */
  models?: readonly string[];
  /** Default: `"local"`. */
  storage?: StorageOption;
  /** Raise it when a shape changes so that stored values no longer fit. Default: 1. */
  version?: number;
  /** Gets the stored models by name and the version that stored them, and returns them as this version has them. */
  migrate?(models: Record<string, unknown>, from: number): Record<string, unknown> | Promise<Record<string, unknown>>;
  /** Hears of unreadable data and of a full or forbidden storage. Default: a warning in the console. */
  onError?(error: Error): unknown;
}

/** A stored value, less what a reply has set: the server's word is newer. */
function keepReplied(cell: Cell, stored: unknown): unknown {
  if (cell.replaced.get(undefined)?.reply) return confirmedValue(cell);
  if (cell.kind !== "record") return stored;
  return {
    ...(stored as Fields),
    ...filterFields(confirmedValue(cell) as Fields, (_, key) => cell.replaced.get(key)?.reply),
  };
}

function connect(store: StoreInstance, cells: Record<string, Cell>, options: PersistOptions): void {
  const { scope, name } = store;
  const { version = 1, migrate, onError } = options;
  const key = PREFIX + name;
  let storage: PersistStorage | undefined;
  let tabs: Tabs | undefined;
  let stopped = false;
  /** The commits made before the first restore, to be replayed on top of it. */
  let early: Commit[] | undefined = [];
  /** False until what is stored has been read, or is safe under a backup key. */
  let writable = false;
  let lastText: string | undefined;
  /** Stored models that this version does not keep. They are carried along. */
  let others: Fields = {};
  /** What the storage should hold next, if it is behind. */
  let due: "save" | "remove" | undefined;
  let queue: Promise<unknown> = Promise.resolve();

  function report(text: string, cause: unknown): void {
    const error = new Error(at(`${name}.persist`, text), { cause });
    if (onError) observe(scope, name, () => onError(error));
    else log(scope, "warn", error.message);
  }

  async function flush(): Promise<void> {
    const job = due;
    if (!job || !storage || (job === "save" && !writable)) return;
    due = undefined;
    try {
      const text =
        job === "save" ? writeStored(version, { ...others, ...mapFields(cells, confirmedValue) }) : undefined;
      if (text !== undefined && text === lastText) return;
      await (text === undefined ? storage.removeItem(key) : storage.setItem(key, text));
      lastText = text;
      if (!stopped) tabs?.announce();
    } catch (error) {
      report(
        `the state could not be saved: ${messageOf(error)}\nFree some storage, or persist fewer models. The store works on in memory.`,
        error,
      );
    }
  }
  function schedule(job: typeof due): void {
    due = job;
    queue = queue.then(flush);
  }

  function apply(values: Fields): void {
    const replay = early ?? [];
    early = undefined;
    if (stopped || replay.some(({ source }) => source === "reset")) return;
    const restored = mapFields(values, (value, model) => {
      const cell = cells[model]!;
      const kept = keepReplied(cell, value);
      if (kept === confirmedValue(cell)) return kept;
      return replay
        .filter((made) => made.cell === cell)
        .reduce((state, { change }) => applyChange(cell, state, { upsert: !change.options?.unique, ...change }), kept);
    });
    // A model that a reply has set is left out, so that it goes on counting as set by one.
    commit(
      scope,
      settingAll(
        store,
        filterFields(restored, (value, model) => value !== confirmedValue(cells[model]!)),
      ),
      "restore",
    );
  }

  /** Nothing is written over unreadable data until a copy of it is safe. */
  function setAside(text: string, error: unknown, first: boolean): void {
    writable = false;
    const reason = `the stored state cannot be read: ${messageOf(error)}`;
    // Another tab runs a newer release, and its data is in use.
    if (error instanceof NewerData && !first)
      return report(`${reason}\nThis tab saves nothing until it is reloaded.`, error);
    queue = queue
      .then(async () => {
        const backup = await backUp(storage!, key, text);
        writable = true;
        report(
          `${reason}\nIt was set aside under "${backup}". Raise version and give migrate when a shape changes.`,
          error,
        );
        if (due !== "remove") schedule("save");
      })
      .catch((failure: unknown) =>
        report(`${reason}\nIt could not be set aside, so it stays and nothing is saved. Free some storage.`, failure),
      );
  }

  function restore(text: string | undefined): unknown {
    const first = !!early;
    const fail = (error: unknown, values: Fields = {}): void => {
      apply(values);
      setAside(text!, error, first);
    };
    const accept = (models: Fields, migrated: boolean): void => {
      const values: Fields = {};
      let failure: Error | undefined;
      for (const [model, value] of Object.entries(models)) {
        try {
          if (own(cells, model)) values[model] = checkValue(cells[model]!, value);
        } catch (error) {
          failure ??= new Error(`the model "${model}" does not fit its shape: ${messageOf(error)}`, { cause: error });
        }
      }
      if (!early?.some(({ source }) => source === "reset"))
        others = filterFields(models, (_, model) => !own(cells, model));
      if (failure) return fail(failure, values);
      writable = true;
      apply(values);
      const replied = Object.values(cells).some((cell) => [...cell.replaced.values()].some(({ reply }) => reply));
      if (first) schedule(due ?? (migrated || replied ? "save" : undefined));
    };

    if (!first && text === lastText) return;
    lastText = text;
    if (text === undefined) {
      // Another tab has logged out.
      if (!first)
        commit(
          scope,
          settingAll(
            store,
            mapFields(cells, (cell) => cell.initial()),
          ),
          "restore",
        );
      return accept({}, false);
    }
    try {
      const stored = readStored(text, version);
      const old = stored.version < version;
      const done = andThen(old && migrate ? migrate(stored.models, stored.version) : stored.models, (models) =>
        accept(models, old),
      );
      return done instanceof Promise ? done.catch(fail) : done;
    } catch (error) {
      fail(error);
    }
  }

  function read(): unknown {
    const refuse = (error: unknown): void => {
      early = undefined;
      report(
        `the storage cannot be read: ${messageOf(error)}\nAllow storage for this site. The store works on in memory.`,
        error,
      );
    };
    try {
      storage ??= openStorage(options.storage ?? "local");
      if (!storage || stopped) return void (early = undefined);
      // While a write of ours is waiting, it will be the last word for every tab.
      tabs ??= followTabs(storage, key, () => (queue = queue.then(() => (due && writable ? undefined : read()))));
      const done = andThen(readText(storage, key), restore);
      return done instanceof Promise ? done.catch(refuse) : done;
    } catch (error) {
      refuse(error);
    }
  }

  onCommits(store, (all) => {
    for (const made of all) {
      if (made.source === "restore" || !own(cells, made.cell.key)) continue;
      early?.push(made);
      if (made.source === "reset") {
        others = {};
        // Before any save that follows, which must not bring back the backups' owner.
        queue = queue.then(() => storage && removeBackups(storage, key)).catch(() => {});
        schedule("remove");
      } else if (early || made.before !== made.after) schedule("save");
    }
  });
  onScopeDispose(() => {
    stopped = true;
    tabs?.close();
  });
  store.onReady.push(() =>
    scope.afterHydration(() => {
      const reading = read();
      queue = Promise.all([queue, reading]).then(flush);
    }),
  );
}

/**
 * Keeps a store's confirmed state in a storage, restores it after hydration, and follows other tabs.
 * @example createStore({ name: "cart", model, extensions: [persist({ models: ["lines"], version: 2, migrate })] });
 */
export function persist(options: PersistOptions = {}): StoreExtension {
  const extension: StoreExtension = (harlem) => {
    const store = instanceBehind(harlem);
    const missing = options.models?.find((model) => !own(store.cells, model));
    if (missing) throw unknownKey(`${store.name}.persist`, "model", missing, store.cells);
    if (!store.scope.onNuxtServer)
      connect(
        store,
        filterFields(store.cells, (_, key) => options.models?.includes(key) ?? true),
        options,
      );
  };
  extension.persists = true;
  return extension;
}
