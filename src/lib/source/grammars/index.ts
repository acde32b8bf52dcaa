import type { Grammar } from '../grammar.ts';
import { languageOf } from '../languages.ts';
import { c } from './c.ts';
import { csharp } from './csharp.ts';
import { go } from './go.ts';
import { java } from './java.ts';
import { php } from './php.ts';
import { python } from './python.ts';
import { ruby } from './ruby.ts';
import { rust } from './rust.ts';
import { shell } from './shell.ts';
import { tsx, typescript } from './typescript.ts';

export const GRAMMARS: Grammar[] = [typescript, tsx, python, go, rust, ruby, java, c, csharp, php, shell];

export function grammarOf(path: string, written: string): Grammar | undefined {
  const language = languageOf(path, written.replace(/^\uFEFF/, ''));
  const hasJsx = language === 'component' && /<script\b[^<>]{0,300}\blang=["']?[jt]sx/.test(written);
  return GRAMMARS.find(({ languages }) => languages.includes(hasJsx ? 'javascript' : language));
}
