// The last release, built from its commit, to hold today's build to.
import { execFileSync } from 'node:child_process';
import { existsSync, mkdirSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

const RELEASE = '7e26b73';

/** The path of its command line. The build is kept for the next run. */
export function buildRelease(): string {
  const folder = join(tmpdir(), `smotekit-release-${RELEASE}`);
  const [done, main] = ['built', 'dist/cli/main.js'].map((name) => join(folder, name));
  if (existsSync(done) && existsSync(main)) return main;
  rmSync(folder, { recursive: true, force: true });
  mkdirSync(folder);
  execFileSync('git', ['archive', '--output', join(folder, 'source.tar'), RELEASE]);
  execFileSync('tar', ['-xf', 'source.tar'], { cwd: folder });
  // Under `npm run`, npm's own variables would point the inner npm back at this repository.
  const env = Object.fromEntries(
    Object.entries(process.env).filter(([name]) => !/^npm_(package|config_local)/.test(name)),
  );
  execFileSync('npm', ['ci', '--prefer-offline', '--no-audit'], { cwd: folder, env });
  writeFileSync(done, '');
  return main;
}
