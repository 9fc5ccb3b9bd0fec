import { fossilFormat, nethServerFormat, problemFormat, serviceErrorFormat } from 'express-envelope';

export const formats = {
  fossil: fossilFormat(),
  service: serviceErrorFormat(),
  nethServer: nethServerFormat(),
  problem: problemFormat({ typeBase: '/errors/' }),
};
