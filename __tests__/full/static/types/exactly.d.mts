declare global {
  type Same<A, B> = (<T>() => T extends A ? 1 : 2) extends <T>() => T extends B ? 1 : 2 ? true : false;
  function exactly<Expected>(): <Actual>(
    value: Actual,
    ...proof: Same<Actual, Expected> extends true ? [] : [never]
  ) => void;
}

export {};
