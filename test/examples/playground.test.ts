// The parts are imported here, and are no test files of their own, so that they share one build.
import { beforeAll, beforeEach } from "vitest";
import "./playground/catalogue";
import "./playground/book";
import "./playground/pages";
import "./playground/cart";
import "./playground/visitors";
import "./playground/network";
import "./playground/access";
import { resetShops, startPlayground } from "./playground/shop";

beforeAll(startPlayground);
beforeEach(resetShops);
