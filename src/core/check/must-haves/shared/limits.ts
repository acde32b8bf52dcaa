export const MAX_DOCUMENT_LENGTH = 256 * 1024;
export const MAX_YAML_LENGTH = 64 * 1024;
export const MAX_ITEMS = 200;
export const MAX_ITEM_LENGTH = 1000;
export const MAX_LIST_LENGTH = 100;
export const MAX_RESULTS = 500;
export const MAX_RESULT_LENGTH = 1000;
export const MAX_PATTERN_LENGTH = 400;
export const MAX_FILES_READ = 200;
/** Each round reads what the files of the one before lead to. */
export const MAX_READ_ROUNDS = 5;
/** How many files of a folder or glob, or of one bare name, are looked at. */
export const MAX_CANDIDATES = 10;
/** Characters times instructions, over all patterns. Linear time alone allows minutes on large files. */
export const MAX_MATCH_WORK = 20_000_000;
