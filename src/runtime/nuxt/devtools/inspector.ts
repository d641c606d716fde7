import type { CustomInspectorNode, DevtoolsPluginApi } from "@vue/devtools-api";
import type { ResourceCache } from "../../resource/index";
import type { StoreInstance } from "../../scope/instance";
import type { InspectorNode } from "./node";
import { queueNodes } from "./queue-node";
import { resourceNode } from "./resource-nodes";

const INSPECTOR = "shapestore:resources";
/** What is fresh, and who holds it, changes with no event. */
const REDRAW_MS = 1000;

type Api = Pick<DevtoolsPluginApi<unknown>, "on" | "addInspector" | "sendInspectorTree" | "sendInspectorState">;

function flatten(nodes: InspectorNode[]): InspectorNode[] {
  return nodes.flatMap((node) => [node, ...flatten(node.children ?? [])]);
}

/** A node without its functions, which cannot be sent to the panel. */
function drawn({ id, label, tags, children }: InspectorNode): CustomInspectorNode {
  return { id, label, tags, children: children?.map(drawn) };
}

/** Adds the inspector of resources: their lists and rows, their connections, and the offline queue. */
export function showResources(api: Api, app: unknown, stores: () => StoreInstance[]): void {
  let search = "";
  let redrawTimer: ReturnType<typeof setTimeout> | undefined;

  function tree(): InspectorNode[] {
    const caches = stores().flatMap(({ extensions }) => (extensions.resource as ResourceCache | undefined) ?? []);
    return [
      ...caches.map((cache) => resourceNode(cache, search)),
      ...(caches[0] ? queueNodes(caches[0].store.scope) : []),
    ];
  }
  const find = (id: string): InspectorNode | undefined => flatten(tree()).find((node) => node.id === id);

  function redraw(): void {
    api.sendInspectorTree(INSPECTOR);
    api.sendInspectorState(INSPECTOR);
  }

  api.addInspector({
    id: INSPECTOR,
    label: "Shapestore resources",
    icon: "table_rows",
    treeFilterPlaceholder: "Search rows",
    nodeActions: [
      {
        icon: "refresh",
        tooltip: "Refetch",
        // A failure is in the action's `error`, and on the timeline.
        action: (id) => void Promise.allSettled([find(id)?.refetch?.()]).then(redraw),
      },
      {
        icon: "timer_off",
        tooltip: "Invalidate",
        action(id) {
          find(id)?.invalidate?.();
          redraw();
        },
      },
    ],
  });

  api.on.getInspectorTree((payload) => {
    if (payload.app !== app || payload.inspectorId !== INSPECTOR) return;
    search = payload.filter?.toLowerCase() ?? "";
    payload.rootNodes = tree().map(drawn);
    clearTimeout(redrawTimer);
    redrawTimer = setTimeout(redraw, REDRAW_MS);
  });
  api.on.getInspectorState((payload) => {
    if (payload.app !== app || payload.inspectorId !== INSPECTOR) return;
    const details = Object.entries(find(payload.nodeId)?.details?.() ?? {});
    payload.state = { details: details.map(([key, value]) => ({ key, value, editable: false })) };
  });
}
