// The one file of the core that imports from outside it. The error writers know other libraries' errors with no option
// set, and the public errors take a schema library's issues. Both get that knowledge here, and a bundle without them has none of it.

export { safeMessage } from '../extensions/library-errors/messages';
export { areUpstreamHeaders, hasOwnStatus, isOutboundError } from '../extensions/library-errors/outbound';
export { KNOWN_ERRORS, recogniseError, type KnownErrors } from '../extensions/library-errors/recognise';
export { isIssue, toFieldIssues } from '../extensions/schemas/issue-readers';
