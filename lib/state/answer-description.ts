import type { ErrorFactory } from '../errors/factories';
import type { Schema } from '../schemas/adapter';

/** What a route answers. All of it is optional. */
export interface AnswerDescription<Returns extends Schema = Schema> {
  /** Types the handler's result, and checks it. The schema's output is what is sent. */
  returns?: Returns;
  /** The status of a success, unless the handler sets one. Default: 200, or 204 with no body. */
  status?: number;
  /** The errors that the handler may throw. This and the rest are for documents and help texts. */
  errors?: readonly ErrorFactory[];
  summary?: string;
  description?: string;
  tags?: readonly string[];
  operationId?: string;
  deprecated?: boolean;
  /** A part of an OpenAPI Operation Object, laid over what the middlewares say. A `schema` in it may be one of yours. */
  openapi?: object;
}
