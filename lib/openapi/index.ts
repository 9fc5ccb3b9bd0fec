export { openApi, type OpenApiDocument, type OpenApiOptions } from './open-api';
