import { glob } from "./glob.ts";
import { list, type ValueOf } from "./shape.ts";
import { defaulted, table } from "./table.ts";

export const workspacesSection = table({
  include: defaulted(
    list(glob),
    [],
    "Only workspaces in or below these folders, from the top of the repository; `.` is the top one alone. Empty means all.",
  ),
  exclude: defaulted(list(glob), [], "Workspaces in or below these folders are left out, even if they are included."),
});

export type WorkspacesConfig = ValueOf<typeof workspacesSection>;
