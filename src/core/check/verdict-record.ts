import { HIDDEN_REF, type Ref } from '../tracker/ref.ts';

/** What a check run stores of its verdict, so that a process which keeps nothing need not judge again. */
export interface VerdictRecord {
  /** The fingerprint of all that the verdict depends on. */
  inputs: string;
  /** The fingerprint of its findings. */
  findings: string;
  /** The issues and pull requests that the verdict names. */
  refs: Ref[];
}

/** GitHub states no limit for a run's external id. */
const MAX_LENGTH = 200;

/** References that do not fit are left to the comment. */
export function writeRecord({ inputs, findings, refs }: VerdictRecord): string {
  const whole = [inputs, findings, ...refs.filter((ref) => ref !== HIDDEN_REF)].join(' ');
  return (whole.length > MAX_LENGTH ? `${inputs} ${findings}` : whole).trimEnd();
}

/** The fingerprint of the inputs may be all there is. */
export function readRecord(text = ''): VerdictRecord {
  const [inputs = '', findings = '', ...refs] = text.split(' ');
  return {
    inputs,
    findings,
    refs: refs.filter((ref): ref is Ref => /^(?:[\w.-]+\/[\w.-]+)?#\d+$/.test(ref)),
  };
}
