import { createResource, hasMany, shape } from "nuxt-shapestore/runtime";
import { members } from "./members";

export const teams = createResource({
  name: "teams",
  url: "/teams",
  shape: shape((f) => ({ slug: f.string().meta({ identifier: true }), leadId: f.number() })),
});

export const teamMembers = () => hasMany(members, "team");
