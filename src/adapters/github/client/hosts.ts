import { InputError } from '../../../lib/errors.ts';

export const GITHUB_COM = 'github.com';

/** github.com and each tenant of ghe.com have one name, whichever of their subdomains an address uses. */
export function plainHost(host: string): string {
  const name = host.toLowerCase().replace(/:443$/, '');
  return /(?:^|\.)(github\.com|[\w-]+\.ghe\.com)$/.exec(name)?.[1] ?? name;
}

/** Any host that GitHub does not run itself. */
export function isEnterpriseServer(host: string): boolean {
  return host !== GITHUB_COM && !host.endsWith('.ghe.com');
}

export function apiRootOf(host: string): string {
  return isEnterpriseServer(host) ? `https://${host}/api/v3` : `https://api.${host}`;
}

export function hostOfApi(root: string): string {
  const { host, pathname } = new URL(root);
  return plainHost(pathname === '/' ? host.replace(/^api\./, '') : host);
}

export function apiRoot(apiUrl: string | undefined): string {
  const root = apiUrl?.trim().replace(/\/+$/, '') || apiRootOf(GITHUB_COM);
  if (!/^https?:\/\//i.test(root) || !URL.canParse(root)) {
    throw new InputError('GITHUB_API_URL is not a URL. Write it like https://github.example.com/api/v3.');
  }
  // Fetch would refuse it, with the password in its message.
  const { username, password } = new URL(root);
  if (username || password)
    throw new InputError('GITHUB_API_URL holds a name or password. Leave that out, and set GITHUB_TOKEN.');
  return root;
}
