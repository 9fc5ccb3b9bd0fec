import { shorten } from '../../support/values';
import { errors } from '../catalogue';
import type { Recogniser } from './recogniser';

const TOO_LARGE = /^LIMIT_(?:FILE_SIZE|FIELD_VALUE)$/;

const multer: Recogniser = (error) => {
  const { name, code, message, field } = error;
  if (name !== 'MulterError' || typeof code !== 'string' || code === 'STREAM_DESTROYED') return undefined;
  const text = typeof field === 'string' ? `${String(message)}: ${shorten(field, 100)}` : String(message);
  return TOO_LARGE.test(code)
    ? errors.InvalidRequest(text, { status: 413, cause: error })
    : errors.InvalidArguments(text, { cause: error });
};

/** busboy, which multer and its like use, throws plain errors. */
const BAD_MULTIPART =
  /^(?:Unexpected end of (?:form|multipart data)$|Multipart: Boundary not found$|Malformed (?:part header|content type)$|Unsupported content type: multipart\/)/;

const busboy: Recogniser = (error) => {
  const [cause] = BAD_MULTIPART.exec(String(error.message)) ?? [];
  if (!cause) return undefined;
  return errors.InvalidRequest(
    `The body is not a well-formed multipart/form-data: ${cause.replace(/^Multipart: |: .*/, '')}`,
    { cause: error },
  );
};

export const UPLOAD_ERRORS: readonly Recogniser[] = [multer, busboy];
