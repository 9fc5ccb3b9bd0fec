// Tells Express's own `res.send` and `res.json` from wrappers. Relies on them being on the last prototype before Node's.

import { ServerResponse } from 'node:http';
import type { Response } from 'express';
import { memoize } from '../support/values';

type StockMethods = Partial<Pick<Response, 'send' | 'json'>>;

/** A wrapper may have taken a method's place on the prototype too, but only Express's own reads this setting. */
function ifItReads<Method>(setting: RegExp, method: Method): Method | undefined {
  return setting.test(String(method)) ? method : undefined;
}

const stockMethodsOf = memoize((prototype: StockMethods): StockMethods => {
  const parent = Object.getPrototypeOf(prototype) as StockMethods | null;
  if (parent === null) return {};
  if (parent !== ServerResponse.prototype) return stockMethodsOf(parent);
  return {
    send: ifItReads(/['"`]etag fn['"`]/, prototype.send),
    json: ifItReads(/['"`]json replacer['"`]/, prototype.json),
  };
});

function hasStock(name: keyof StockMethods, res: Response): boolean {
  const stock = stockMethodsOf(Object.getPrototypeOf(res) as StockMethods)[name];
  return stock !== undefined && res[name] === stock;
}

export const hasStockSend = (res: Response): boolean => hasStock('send', res);
export const hasStockJson = (res: Response): boolean => hasStock('json', res);
