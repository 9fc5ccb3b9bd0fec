export { ClientError, type ClientIssue } from './client-error.js';
export { createClient, type Client, type TypedClient } from './create-client.js';
export type { CallOptions, ClientOptions, Command } from './options.js';
export type { ProgressLine } from './progress.js';
