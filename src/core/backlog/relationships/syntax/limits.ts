/** The most issues that one range (`#10-#14`) may span. */
export const MAX_RANGE = 50;

/** The most declarations that one issue may make. */
export const MAX_REFERENCES = 200;

/** Four times what GitHub accepts, so only a hand-made export can exceed it. */
export const MAX_BODY_LENGTH = 262_144;
