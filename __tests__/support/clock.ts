import { deadline } from 'express-envelope';
import { drain } from './http';

/** Until the test ends, a `setTimeout` fires only when the test calls `jest.advanceTimersByTime`. */
export function stopClock() {
  jest.useFakeTimers({
    doNotFake: [
      'Date',
      'hrtime',
      'performance',
      'nextTick',
      'queueMicrotask',
      'setImmediate',
      'clearImmediate',
    ],
  });
}

/**
 * A deadline that passes once the handlers after it have started. The clock then stands still, so the signal aborts
 * when the response has been sent, however long that takes, and never because the time allowed for it has run out.
 */
export function passingDeadline(ms = 5) {
  stopClock();
  function letTimePass(_req, _res, next) {
    next();
    void drain().then(() => jest.advanceTimersByTime(ms));
  }
  return [letTimePass, deadline(ms)];
}
