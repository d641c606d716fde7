import { definePayloadReviver } from "#app/composables/payload";
import { definePayloadPlugin, type ObjectPlugin, type Plugin } from "#app/nuxt";
import { ENTRIES, fromEntries } from "../data/entries";

const plugin: Plugin & ObjectPlugin = definePayloadPlugin(() => definePayloadReviver(ENTRIES, fromEntries));

export default plugin;
