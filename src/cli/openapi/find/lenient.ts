import { rowsIn } from "./envelopes";
import { type ActionPlan, Place, type StorePlan } from "./plan";

const LENIENT = { validate: "lenient" };

function lenientAction(action: ActionPlan): ActionPlan {
  const { commit, request, operation } = action;
  if (!commit) return action;
  // A commit that adds takes one row too, so it cannot know that a null is an empty list.
  const addsRows = commit.mode === "add" && !!rowsIn(operation.reply.schema);
  const transform = addsRows ? new Place({ kind: "value", at: [], optional: "list" }) : commit.transform;
  return { ...action, request: { ...request, ...LENIENT }, commit: { ...commit, transform } };
}

/** The store, with `validate: "lenient"` on each request whose reply is parsed. */
export function withLenientReplies({ resource, actions, ...store }: StorePlan): StorePlan {
  return {
    ...store,
    resource: resource && { ...resource, options: { ...resource.options, request: LENIENT } },
    actions: actions.map(lenientAction),
  };
}
