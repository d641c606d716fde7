import { generateKeyPairSync } from "node:crypto";
import { writeFileSync } from "node:fs";
import { delimiter, dirname, join } from "node:path";
import { findGitea } from "../../../scripts/imported-backends.mjs";
import { run, startServer } from "../../support/app";
import { type Live, times } from "./support";

export const REPO = "/repos/acme/shop";
export const PASSWORD = "correct-horse-42";

// Nothing in it calls another host: no update check, no avatars, no mail. Webhooks are made inactive.
const SETTINGS = `
RUN_MODE = prod
I_AM_BEING_UNSAFE_RUNNING_AS_ROOT = true
[server]
HTTP_ADDR = 127.0.0.1
DISABLE_SSH = true
OFFLINE_MODE = true
[database]
DB_TYPE = sqlite3
SQLITE_JOURNAL_MODE = WAL
[security]
INSTALL_LOCK = true
PASSWORD_HASH_ALGO = pbkdf2_v1
[cron.update_checker]
ENABLED = false
[log]
LEVEL = Warn
`;

export async function startGitea(dir: string) {
  const gitea = findGitea();
  const config = ["--config", join(dir, "app.ini")];
  // conda-forge has git beside it.
  const env = { GITEA_WORK_DIR: dir, HOME: dir, PATH: process.env.PATH + delimiter + dirname(gitea) };
  writeFileSync(config[1], SETTINGS);
  await run(gitea, [...config, "migrate"], dir, env);
  const admin = ["--admin", "--username", "ada", "--password", PASSWORD, "--email", "ada@example.com"];
  await run(gitea, [...config, "admin", "user", "create", ...admin, "--must-change-password=false"], dir, env);
  const server = await startServer(gitea, (port) => [...config, "web", "--port", String(port)], dir, env);
  return { ...server, headers: { authorization: `Basic ${btoa(`ada:${PASSWORD}`)}` } };
}

export function sshKey() {
  const { x } = generateKeyPairSync("ed25519").publicKey.export({ format: "jwk" });
  const parts = [Buffer.from("\0\0\0\vssh-ed25519\0\0\0 "), Buffer.from(x!, "base64url")];
  return `ssh-ed25519 ${Buffer.concat(parts).toString("base64")}`;
}

export const hook = () => ({
  type: "gitea",
  active: false,
  events: ["push"],
  config: { url: "http://127.0.0.1/hook", content_type: "json" },
});

/** A repository with something of each kind, and more than two pages of issues. */
export async function seedGitea(send: Live["send"]) {
  const post = (path, body = {}, headers = {}) => send("POST", path, body, headers);
  const asBo = { sudo: "bo" };
  await post("/admin/users", {
    username: "bo",
    email: "bo@example.com",
    password: PASSWORD,
    must_change_password: false,
  });
  await post("/orgs", { username: "acme" });
  await post("/orgs/acme/repos", { name: "shop", auto_init: true, default_branch: "main" });
  await post("/user/repos", { name: "notes" });
  await post("/orgs/acme/teams", { name: "devs", permission: "write", units: ["repo.code", "repo.issues"] });
  for (const path of [
    "/teams/2/members/bo",
    "/teams/2/repos/acme/shop",
    "/user/following/bo",
    "/user/starred/acme/shop",
  ]) {
    await send("PUT", path);
  }
  await send("PUT", "/orgs/acme/public_members/ada");
  await send("PUT", "/user/following/ada", undefined, asBo);
  await send("PUT", `${REPO}/collaborators/bo`, { permission: "write" });
  await send("PUT", `${REPO}/topics/tea`);
  await post(`${REPO}/forks`, {}, asBo);

  await times(23, (n) => post(`${REPO}/labels`, { name: `label ${n}`, color: "#00aabb" }));
  await post("/orgs/acme/labels", { name: "urgent", color: "#ff0000" });
  await post(`${REPO}/milestones`, { title: "First" });
  await post(`${REPO}/issues`, { title: "Issue 1", labels: [1], milestone: 1, assignees: ["bo"] });
  await times(42, (n) => post(`${REPO}/issues`, { title: `Issue ${n + 1}` }));
  await times(22, (n) => post(`${REPO}/issues/1/comments`, { body: `Comment ${n}` }, asBo));
  await post(`${REPO}/issues/1/times`, { time: 60 });
  await post(`${REPO}/issues/1/dependencies`, { owner: "acme", repo: "shop", index: 2 });
  await post(`${REPO}/issues/3/dependencies`, { owner: "acme", repo: "shop", index: 1 });

  for (const name of ["topic", "draft"]) {
    await post(`${REPO}/contents/${name}.txt`, { content: btoa(name), new_branch: name });
  }
  await post(`${REPO}/pulls`, { title: "Topic", head: "topic", base: "main" });
  await post(`${REPO}/pulls/44/reviews`, { event: "COMMENT", body: "Fine" }, asBo);
  await post(`${REPO}/releases`, { tag_name: "v1", name: "One" });
  await post(`${REPO}/statuses/main`, { state: "success", context: "ci" });
  for (const pattern of ["release/*", "hotfix/*"]) await post(`${REPO}/branch_protections`, { rule_name: pattern });
  await post(`${REPO}/tag_protections`, { name_pattern: "stable*", whitelist_usernames: ["ada"] });
  await post(`${REPO}/wiki/new`, { title: "Home", content_base64: btoa("Hello") });
  await post(`${REPO}/keys`, { title: "deploy", key: sshKey() });
  await post("/user/keys", { title: "laptop", key: sshKey() });
  await post("/users/ada/tokens", { name: "seeded", scopes: ["read:user"] });
  await post("/user/applications/oauth2", { name: "seeded", redirect_uris: ["http://127.0.0.1/back"] });
  for (const owner of [REPO, "/orgs/acme", "/user"]) {
    await post(`${owner}/hooks`, hook());
    await post(`${owner}/actions/variables/COLOR`, { value: "red" });
    await send("PUT", `${owner}/actions/secrets/KEY`, { data: "secret" });
  }
}
