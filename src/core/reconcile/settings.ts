export interface ReconcileConfig {
  isObserving: boolean;
  enforcedIssues: 'new' | 'changed';
  remindedAuthors: 'team' | 'everyone';
  trustedForms: 'team' | 'everyone';
  mirrorLinks: boolean;
  closeSuperseded: boolean;
}
