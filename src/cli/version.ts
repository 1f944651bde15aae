import { version } from "../../package.json";

export const VERSION_LINE: string = `deny ${version}`;
