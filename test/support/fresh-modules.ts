// Runs before each file of `npm test`. Files share a process, but none may inherit another's pools, caches or stubs.
import { vi } from 'vitest';

vi.resetModules();
vi.unstubAllGlobals();
vi.unstubAllEnvs();
vi.useRealTimers();
