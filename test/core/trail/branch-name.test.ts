import { expect, it } from 'vitest';
import { defaultConfig } from '../../../src/core/config/default-config.ts';
import { type BranchFacts, isTied } from '../../../src/core/trail/branch-name.ts';
import { TrailNames } from '../../../src/core/trail/names.ts';

const names = new TrailNames(defaultConfig().trail);
const titles = ['Redesign the settings page'];

function tie(name: string, facts: BranchFacts) {
  const branch = names.readBranch(name);
  return branch && isTied(branch, { titles, ...facts }) ? branch.number : undefined;
}

it.each<[string, BranchFacts, number]>([
  ['feature/404-redesign-the-settings-page', {}, 404],
  ['404-redesign-the-settings-page', {}, 404],
  ['ann/12-redesign-settings', {}, 12],
  ['12-настройки-страницы', { titles: ['Настройки страницы'] }, 12],
  ['feature/12-issue', { titles: ['設定'] }, 12],
  ['feature/12-2-3-upgrade', { titles: ['2.3 upgrade'] }, 12],
  ['issue-404', {}, 404],
  ['agent/issue-12-20260105', {}, 12],
  ['fix/#12', {}, 12],
  ['fix/12', {}, 12],
  ['fix/12-setting', {}, 12],
  ['fix/404-page', { closes: ['#404'] }, 404],
  ['fix/404-page', { claim: { branch: 'fix/404-page' } }, 404],
  ['fix/12-my-way', { claim: {} }, 12],
  ['fix/12-my-way', { isCorroborated: true }, 12],
  ['fix/12-redesign-settings', { closes: ['#21'] }, 12],
])('ties %s, given %o', (name, facts, number) => {
  expect(tie(name, facts)).toBe(number);
});

it.each<[string, BranchFacts]>([
  ['fix/404-page', {}],
  ['fix/404', {}],
  ['404-page', {}],
  ['fix/404-page', { claim: {}, closes: ['#407'] }],
  ['fix/404-page', { claim: { branch: 'feature/404-redesign' } }],
  ['fix/12-my-way', {}],
  ['fix/12-page', { closes: ['#21'] }],
  ['feat/2-column-page', {}],
  ['hotfix/2026', {}],
  ['hotfix/20260105', {}],
  ['docs/2026-01-05-settings', { claim: {} }],
  ['chore/1-2-0', { isCorroborated: true }],
  ['chore/1.2.0', {}],
  ['release/1-0', { claim: {} }],
  ['fix/tissue-12', {}],
])('does not tie %s, given %o', (name, facts) => {
  expect(tie(name, facts)).toBeUndefined();
});
