export * from "../../checks/bans/build/executable.ts";

import { binaryKindOf } from "../../checks/bans/build/executable.ts";
export const nativeKindOf = binaryKindOf;
