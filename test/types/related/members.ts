import { belongsTo, createResource, shape } from "nuxt-shapestore/runtime";
import { teamMembers, teams } from "./teams";

export const members = createResource({
  name: "members",
  url: "/members",
  shape: shape((f) => ({ id: f.number(), name: f.string(), team: f.string() })),
});

export const memberTeam = () => belongsTo(teams, "team", { include: { members: teamMembers() } });
