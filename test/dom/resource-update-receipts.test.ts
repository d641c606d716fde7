import { createResource, shape } from "nuxt-shapestore/runtime";
import { expect, it } from "vitest";
import { withApi } from "../support/books";
import { task, taskShape } from "../support/tasks";

const tasks = createResource({ name: "tasks", url: "/tasks", shape: taskShape });

function afterUpdate(reply: unknown, body: { title: string }, expected: object) {
  return withApi(
    ({ method }) => (method === "GET" ? task() : reply),
    async () => {
      await tasks.action.get({ params: { id: 1 } });
      await tasks.action.update({ params: { id: 1 }, body });
      expect(tasks.view.current.value).toEqual(expected);
    },
  );
}

it("takes no receipt's status for the row's", () =>
  afterUpdate({ status: "success" }, { title: "New" }, task(1, { title: "New" })));

it.each([[1], [[1]], [true], ["OK"]])("counts an update as saved that is answered with %j", (reply) =>
  afterUpdate(reply, { title: "New" }, task(1, { title: "New" })),
);

it("shows no edit that a 200 has refused", () =>
  withApi(
    ({ method }) => (method === "GET" ? task() : { success: false, error: "Title taken" }),
    async () => {
      await tasks.action.get({ params: { id: 1 } });
      await tasks.action.update({ params: { id: 1 }, body: { title: "New" } }).catch(() => {});
      expect(tasks.view.current.value?.title).toBe("Task 1");
    },
  ));

it("does not rename a row to the id of the job that a 202 names", () => {
  const postShape = shape((f) => ({ id: f.string(), title: f.string() }));
  const posts = createResource({ name: "posts", url: "/posts", shape: postShape });
  return withApi(
    ({ method, json }) => (method === "GET" ? [{ id: "a", title: "A" }] : json({ id: "job-9", queued: true }, 202)),
    async () => {
      await posts.action.list();
      await posts.action.update({ params: { id: "a" }, body: { title: "New" } });
      expect(posts.view.list.value.map(({ id }) => id)).toEqual(["a"]);
    },
  );
});
