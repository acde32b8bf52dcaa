export interface BacklogConfig {
  idlePullDays: number;
  trustedBots: string[];
}
