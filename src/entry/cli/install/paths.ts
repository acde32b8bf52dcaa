export const SCHEMA_PATH = '.github/signalbox.schema.json';
export const FORM_PATH = '.github/ISSUE_TEMPLATE/task.yml';
export const WORKFLOW_PATH = '.github/workflows/signalbox.yml';
export const RELAY_PATH = '.github/workflows/signalbox-relay.yml';
export const ACTION_FOLDER = '.github/actions/signalbox';
export const GRAMMAR_FOLDER = `${ACTION_FOLDER}/grammars`;
export const MANIFEST_PATH = `${ACTION_FOLDER}/action.yml`;
export const ORIGINALS_PATH = '.github/signalbox.originals.json';
