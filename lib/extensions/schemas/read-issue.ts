export { valueAt } from '../../core/support/values';
