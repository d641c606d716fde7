/** One message about a request, at the path that its value was sent under. */
export interface RequestProblem {
  path: (string | number)[];
  message: string;
}

const STATUS_TEXTS = {
  400: "Bad Request",
  413: "Content Too Large",
  415: "Unsupported Media Type",
  422: "Unprocessable Content",
};

/**
 * An answer to a bad request. Its message goes to whoever sent that, so it quotes nothing of the request. It has the
 * marks by which h3 1 and h3 2 know their own errors, so that this folder imports neither.
 */
export class Refusal extends Error {
  static readonly __h3_error__ = true;
  override readonly name = "HTTPError";
  readonly status: number;
  readonly statusText: string;
  readonly statusCode: number;
  readonly statusMessage: string;
  readonly data?: { errors: RequestProblem[] };

  constructor(status: keyof typeof STATUS_TEXTS, message: string, errors?: RequestProblem[]) {
    super(message);
    this.status = status;
    this.statusText = STATUS_TEXTS[status];
    this.statusCode = this.status;
    this.statusMessage = this.statusText;
    this.data = errors && { errors };
  }

  toJSON(): object {
    const { status, statusText, message, data } = this;
    return { status, statusText, message, data };
  }
}
