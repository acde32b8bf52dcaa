/** A test or suite as its own declaration has it, by offsets. Decorators and attributes are inside. */
export interface Block {
  name: string;
  start: number;
  end: number;
  isSuite: boolean;
  isSkipped: boolean;
  isFocused?: boolean;
}

export interface Test {
  name: string;
  firstLine: number;
  lastLine: number;
  isSuite: boolean;
  /** By itself, by a suite around it, or by a focus on another test. */
  isSkipped: boolean;
  parent: Test | undefined;
}
