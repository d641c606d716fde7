export { type EventStreamOptions, fromEventStream } from "./event-stream";
export { realtime, type RealtimeOptions, useRealtimeStatus } from "./realtime";
export type { RealtimeMessage } from "./reconnect";
export type { RealtimeEvent, RealtimeSource, RealtimeSourceContext, RealtimeStatus } from "./source";
export { fromWebSocket, type WebSocketOptions } from "./web-socket";
