export interface WorktreeConfig {
  /** From the main checkout. `{repo}` stands for that folder's name. */
  folder: string;
  copy: string[];
  setup: string | undefined;
  /** Each variable with its usual port. */
  ports: Map<string, number>;
  databaseVariable: string;
  cachePrefixVariable: string;
}
