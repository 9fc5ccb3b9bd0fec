import { defineErrors } from 'express-envelope';

/** The codes of SetOps' list that no built-in error stands for. The name is what a client gets as `code`. */
// prettier-ignore
export const setOpsErrors = defineErrors({
  CodeOrganizationDoesNotExist: { code: 5101, kind: 'state', status: 404, text: 'No such organization' },
  CodeOrganizationAlreadyExists: { code: 5102, kind: 'state', status: 409, text: 'The organization exists already' },
  StageDoesNotExist: { code: 5103, kind: 'state', status: 404, text: 'No such stage' },
  StageAlreadyExists: { code: 5104, kind: 'state', status: 409, text: 'The stage exists already' },
  StageNameInvalid: { code: 5105, kind: 'validation', status: 422, text: 'That cannot be the name of a stage' },
  AppDoesNotExist: { code: 5106, kind: 'state', status: 404, text: 'No such app' },
  AppAlreadyExists: { code: 5107, kind: 'state', status: 409, text: 'The app exists already' },
  AppNameInvalid: { code: 5108, kind: 'validation', status: 422, text: 'That cannot be the name of an app' },
  AppHasNoActiveRelease: { code: 5109, kind: 'state', status: 409, text: 'The app has no active release' },
  ReleaseDoesNotExist: { code: 5110, kind: 'state', status: 404, text: 'No such release' },
  CodeReleaseDigestInvalid: { code: 5111, kind: 'validation', status: 422, text: 'That is no digest of a release' },
  ServiceDoesNotExist: { code: 5112, kind: 'state', status: 404, text: 'No such service' },
  ServiceAlreadyExists: { code: 5113, kind: 'state', status: 409, text: 'The service exists already' },
  ServiceNameInvalid: { code: 5114, kind: 'validation', status: 422, text: 'That cannot be the name of a service' },
  NotificationNameInvalid: { code: 5115, kind: 'validation', status: 422, text: 'That cannot be the name of a notification' },
  ChangesetDoesNotExist: { code: 5116, kind: 'state', status: 404, text: 'No such changeset' },
  ChangesetInvalid: { code: 5117, kind: 'validation', status: 422, text: 'The changeset has errors' },
  ChangesetLocked: { code: 5118, kind: 'state', status: 409, text: 'Another operation holds the changeset' },
  CommitFailed: { code: 5119, kind: 'fault', status: 500, text: 'The changeset could not be committed' },
  CommitAlreadyRunning: { code: 5120, kind: 'state', status: 409, text: 'The changeset is being committed' },
  CommitNotFound: { code: 5121, kind: 'state', status: 404, text: 'No such commit is running' },
  TaskDoesNotExist: { code: 5122, kind: 'state', status: 404, text: 'No such task' },
  CodePermissionAlreadyExist: { code: 5123, kind: 'state', status: 409, text: 'The user has that permission already' },
  CodePermissionDoesNotExist: { code: 5124, kind: 'state', status: 404, text: 'The user does not have that permission' },
  CodeCantRemoveLastAdmin: { code: 5125, kind: 'state', status: 409, text: 'A stage must keep one admin' },
  CodeBackupNotFound: { code: 5126, kind: 'state', status: 404, text: 'No such backup' },
});
