import { unreachable } from '@syndrdb/model';
import { quoted } from '../lexer/quoting.ts';
import type { AccessStatement, Password } from '../syntax/access.ts';
import { printValue } from './expression.ts';
import { phrase, printName } from './text.ts';

function printPassword(password: Password): string {
  return 'text' in password ? printName(password) : printValue(password);
}

export function printAccessStatement(node: AccessStatement): string {
  const force = 'force' in node && node.force && 'FORCE';
  const ifNotExists = 'ifNotExists' in node && node.ifNotExists && 'IF NOT EXISTS';
  const [verb, direction] = 'isGrant' in node && node.isGrant ? ['GRANT', 'TO'] : ['REVOKE', 'FROM'];
  switch (node.kind) {
    case 'createUser':
      return phrase('CREATE USER', ifNotExists, printName(node.name), 'PASSWORD', printPassword(node.password));
    case 'updateUser':
      return phrase('UPDATE USER', printName(node.name), 'SET PASSWORD =', printPassword(node.password), force);
    case 'unlockUser':
      return `UNLOCK USER ${printName(node.name)}`;
    case 'createRole': {
      const description = node.description !== undefined && `WITH DESCRIPTION ${quoted(node.description, '"')}`;
      return phrase('CREATE ROLE', ifNotExists, printName(node.name), description);
    }
    case 'updateRole':
      return `UPDATE ROLE ${printName(node.name)} SET DESCRIPTION = ${quoted(node.description, '"')}`;
    case 'dropAccount':
      return phrase('DROP', node.account.toUpperCase(), node.ifExists && 'IF EXISTS', printName(node.name), force);
    case 'changePermission': {
      const scope = node.on && `ON ${node.on.level.toUpperCase()} ${printName(node.on.name)}`;
      return phrase(
        verb,
        `"${node.permission}"`,
        scope,
        direction,
        node.account.toUpperCase(),
        printName(node.name),
        force,
      );
    }
    case 'changeMembership':
      return phrase(verb, 'ROLE', printName(node.role), direction, 'USER', printName(node.user), force);
    default:
      return unreachable(node);
  }
}
