const BOT = /\[bot\]$|^app\/|^copilot(?:-swe-agent|-pull-request-reviewer)?$/i;

/** REST writes `renovate[bot]` and `gh` writes `app/renovate`. Copilot's accounts come with neither mark. */
export function isBot(login: string): boolean {
  return BOT.test(login);
}
