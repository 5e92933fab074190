// Test files share a process, but each loads the sources anew, and so starts with a linear memory that has not grown.
import { vi } from "vitest";

vi.resetModules();
