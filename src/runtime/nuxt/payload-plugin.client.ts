import { definePayloadPlugin, definePayloadReviver, type ObjectPlugin, type Plugin } from "#app";
import { ENTRIES, fromEntries } from "../data/proto";

const plugin: Plugin & ObjectPlugin = definePayloadPlugin(() => definePayloadReviver(ENTRIES, fromEntries));

export default plugin;
