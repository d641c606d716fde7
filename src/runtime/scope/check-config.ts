import { type Fields, isList, isPlain, readPath } from "../data/fields";

type Rule = [expected: string, fits: (value: unknown) => boolean];

function oneOf(...allowed: unknown[]): Rule {
  return [`one of ${allowed.map((value) => JSON.stringify(value)).join(", ")}`, (value) => allowed.includes(value)];
}

function listOf(fits: Rule[1]): Rule[1] {
  return (value) => isList(value) && value.every(fits);
}

const isText = (value: unknown): boolean => typeof value === "string";
const isFunction = (value: unknown): boolean => typeof value === "function";
const isAmount = (value: unknown): boolean => typeof value === "number" && value >= 0;
/** An entry is empty where it was read from a variable that is not set. */
const isOrigin = (value: unknown): boolean => !value || /^(https?:)?\/\/[^\s/]/i.test(String(value));

/** By the option's path. */
function rules(): Record<string, Rule> {
  return {
    action: ["an object", isPlain],
    "action.endpoint": ["a URL or a path", isText],
    "action.serverEndpoint": ["a URL or a path", isText],
    "action.headers": ["an object of headers", (value) => typeof value === "object" || isFunction(value)],
    "action.serverHeaders": ["an object of headers", (value) => typeof value === "object"],
    "action.query": ["an object", isPlain],
    "action.forwardCookiesTo": ['a list of origins, like ["https://api.example.com"]', listOf(isOrigin)],
    "action.timeout": ["a number of milliseconds", isAmount],
    "action.maxResponseBytes": ["a number of bytes, or Infinity", isAmount],
    "action.concurrent": oneOf("block", "skip", "cancel", "allow"),
    "action.validate": oneOf(true, false, "lenient", "drop", "warn"),
    "action.credentials": oneOf("omit", "same-origin", "include"),
    "action.queryFormat": oneOf("repeat", "brackets", "comma"),
    "action.retry": ["a count, false or an object", (value) => isAmount(value) || value === false || isPlain(value)],
    "action.retry.count": ["a count", isAmount],
    "action.retry.delay": ["a number of milliseconds", (value) => isAmount(value) || isFunction(value)],
    "action.retry.when": ["a function", isFunction],
    "action.vary": ["a header's name, or a list of them", (value) => isText(value) || listOf(isText)(value)],
    "action.unauthorized": ["a list of statuses, like [401]", listOf(Number.isInteger)],
    "action.parseResponse": ["a function", isFunction],
    "action.onError": ["a function", isFunction],
    "action.onUnauthorized": ["a function", isFunction],
    model: ["an object", isPlain],
    "model.identifier": ["a field's name", isText],
    view: ["an object", isPlain],
    "view.clone": oneOf("shallow", "deep"),
    logger: ["a level from -1 to 4", (value) => typeof value === "number"],
    plugins: ["a list of Harlem plugins", listOf(isFunction)],
  };
}

/** Throws for an option that could not work. It does not show the value, which may be a secret. */
export function checkConfig(config: unknown, source: string): void {
  for (const [path, [expected, fits]] of Object.entries(rules())) {
    const value = readPath(config as Fields, path.split("."));
    // Nitro turns an option that is not set into "".
    if (value == null || value === "" || fits(value)) continue;
    throw new TypeError(`[shapestore] ${source}: the option ${path} is not valid. It must be ${expected}.`);
  }
}
