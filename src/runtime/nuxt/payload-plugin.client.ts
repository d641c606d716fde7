import { definePayloadReviver } from "#app/composables/payload";
import { definePayloadPlugin, type ObjectPlugin, type Plugin } from "#app/nuxt";
import { ENTRIES, fromEntries } from "../data/entries";
import { reviveRows, ROWS } from "./payload/unpack";

const plugin: Plugin & ObjectPlugin = definePayloadPlugin(() => {
  definePayloadReviver(ENTRIES, fromEntries);
  definePayloadReviver(ROWS, reviveRows);
});

export default plugin;
