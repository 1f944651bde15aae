export { TableReader as Fields } from "../../base/toml/table-reader.ts";
