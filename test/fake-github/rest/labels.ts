import { z } from 'zod';
import {
  addLabels,
  createLabel,
  deleteLabel,
  findLabel,
  removeLabel,
  updateLabel,
} from '../changes/labels.ts';
import { type ApiRequest, created, ok, type Routes } from '../http/route.ts';
import { labelJson } from '../json/repos.ts';
import { notFound } from '../state/errors.ts';
import type { Issue, Label } from '../state/model.ts';
import { actAs, bodyOf, issueAt, paged, repoAt } from './request.ts';

export const LabelNames = z.array(
  z.union([z.string(), z.object({ name: z.string() }).transform(({ name }) => name)]),
);

const Appearance = z.object({ color: z.string().optional(), description: z.string().optional() });
const NewLabel = Appearance.extend({ name: z.string() });
const LabelUpdate = Appearance.extend({ new_name: z.string().optional() });
const LabelsToAdd = z.object({ labels: LabelNames.min(1) });

function labelAt(request: ApiRequest): Label {
  const label = findLabel(repoAt(request), request.params.name ?? '');
  if (!label) throw notFound();
  return label;
}

const labelsOn = ({ world }: ApiRequest, issue: Issue) =>
  ok(issue.labels.map((label) => labelJson(world, issue.repo, label)));

export const labelRoutes: Routes = {
  'GET /repos/{owner}/{repo}/labels': (request) => {
    const repo = repoAt(request);
    const byName = [...repo.labels].sort(([a], [b]) => (a < b ? -1 : 1));
    return paged(request, byName, ([, label]) => labelJson(request.world, repo, label));
  },

  'POST /repos/{owner}/{repo}/labels': (request) => {
    const repo = repoAt(request);
    const label = createLabel(actAs(request, repo, 'write'), repo, bodyOf(request, NewLabel));
    return created(labelJson(request.world, repo, label));
  },

  'GET /repos/{owner}/{repo}/labels/{name}': (request) =>
    ok(labelJson(request.world, repoAt(request), labelAt(request))),

  'PATCH /repos/{owner}/{repo}/labels/{name}': (request) => {
    const repo = repoAt(request);
    const label = labelAt(request);
    const act = actAs(request, repo, 'write');
    const { new_name: name, ...appearance } = bodyOf(request, LabelUpdate);
    updateLabel(act, repo, label, { name, ...appearance });
    return ok(labelJson(request.world, repo, label));
  },

  'DELETE /repos/{owner}/{repo}/labels/{name}': (request) => {
    const repo = repoAt(request);
    deleteLabel(actAs(request, repo, 'write'), repo, labelAt(request));
    return { status: 204 };
  },

  'GET /repos/{owner}/{repo}/issues/{issue_number}/labels': (request) => {
    const issue = issueAt(request);
    return paged(request, issue.labels, (label) => labelJson(request.world, issue.repo, label));
  },

  'POST /repos/{owner}/{repo}/issues/{issue_number}/labels': (request) => {
    const issue = issueAt(request);
    addLabels(actAs(request, issue.repo, 'triage'), issue, bodyOf(request, LabelsToAdd).labels);
    return labelsOn(request, issue);
  },

  'DELETE /repos/{owner}/{repo}/issues/{issue_number}/labels/{name}': (request) => {
    const issue = issueAt(request);
    removeLabel(actAs(request, issue.repo, 'triage'), issue, request.params.name ?? '');
    return labelsOn(request, issue);
  },
};
