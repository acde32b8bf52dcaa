/** What became of one file. `manual` and `failed` leave it untouched, and say what the user can do. */
export type Outcome =
  | { path: string; status: 'created' | 'updated' | 'kept' }
  | { path: string; status: 'manual' | 'failed'; message: string };
