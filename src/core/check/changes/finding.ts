import type { Phrase } from '../../../lib/markdown/build.ts';

/** One thing to fix. The configured level of its rule decides whether it fails the check. */
export interface Finding {
  /** The kind of fault, in kebab case. Scripts may match on it. */
  code: string;
  /** With the code and the file, tells this finding from others across pushes. Never a line number. */
  subject: string;
  message: Phrase;
  suggestion: Phrase;
  /** The message is what says what to change, and the suggestion only explains. */
  leadsWithFix?: boolean;
  file?: string;
  line?: number;
  /** Worth saying, but at most a warning. */
  isAdvice?: boolean;
  /** The facts were out of reach. That is not a fault in the work, and not a pass either. */
  isUnevaluated?: boolean;
}

export function finding(code: string, subject: string, message: Phrase, suggestion: Phrase): Finding {
  return { code, subject, message, suggestion };
}

export function advice(finding: Finding): Finding {
  return { ...finding, isAdvice: true };
}
