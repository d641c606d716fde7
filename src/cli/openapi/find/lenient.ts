import type { StorePlan } from "./plan";

const LENIENT = { validate: "lenient" };

/** The store, with `validate: "lenient"` on each request whose reply is parsed. */
export function withLenientReplies({ resource, actions, ...store }: StorePlan): StorePlan {
  return {
    ...store,
    resource: resource && { ...resource, options: { ...resource.options, request: LENIENT } },
    actions: actions.map((action) =>
      action.commit ? { ...action, request: { ...action.request, ...LENIENT } } : action,
    ),
  };
}
