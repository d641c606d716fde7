// The parts are imported here, and are no test files of their own, so that they share one build.
import { afterAll, beforeAll, beforeEach } from "vitest";
import "./playground/catalogue";
import "./playground/book";
import "./playground/pages";
import "./playground/cart";
import "./playground/visitors";
import "./playground/network";
import "./playground/access";
import { app, resetShops, startPlayground } from "./playground/shop";

beforeAll(startPlayground);
beforeEach(resetShops);
afterAll(() => app?.close());
