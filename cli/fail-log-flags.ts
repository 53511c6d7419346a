import { InputError, quote } from "../input/errors.js";
import { ROLES } from "../input/fail-log-columns.js";
import { parseChoice } from "../input/names.js";
import { flag, listFlag, type Source } from "./flags.js";

function parseColumns(text: string, { place }: Source): Record<string, string> {
  const columns: Record<string, string> = {};
  for (const item of text.split(",")) {
    const [, roleText, name] = /^([^=]+)=(.+)$/.exec(item.trim()) ?? [];
    if (name === undefined)
      throw new InputError(place, `${quote(item)} is not ROLE=NAME, such as row=X`);
    const role = parseChoice(roleText, ROLES, place);
    if (role in columns) throw new InputError(place, `${role} is given twice`);
    columns[role] = name.trim();
  }
  return columns;
}

/** For commands that read a fault list or fail log. Pass the options to `readFailLog`. */
export const failLogFlags = {
  dieBy: listFlag("the columns that together name a die, such as lot,wafer,x,y", (name) => name),
  columns: flag(
    `the columns that the reader cannot tell, such as row=X,col=Y (roles: ${ROLES.join(", ")})`,
    parseColumns,
  ),
};
