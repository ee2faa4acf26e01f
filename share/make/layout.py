"""Run by gdb on an object file: prints its types and enumerators, one a line.

Members go by the names of their types and not by offsets, so the text is the same for every size of PetscInt and PetscBool.
"""

import gdb

RECORDS = (gdb.TYPE_CODE_STRUCT, gdb.TYPE_CODE_UNION)


def members(record: gdb.Type) -> str:
    texts = []
    end = 0
    for field in record.fields():
        text = f"{describe(field.type)} {field.name or ''}".strip()
        if field.bitsize:
            text += f" : {field.bitsize}"
        elif record.code == gdb.TYPE_CODE_STRUCT:
            offset = field.bitpos // 8
            if offset != end + -end % field.type.alignof:
                text += " (packed or aligned)"
            end = offset + field.type.sizeof
        texts.append(text + ";")
    return "{ " + " ".join(texts) + " }"


def describe(kind: gdb.Type) -> str:
    if kind.code in RECORDS and not kind.tag:
        return ("struct " if kind.code == gdb.TYPE_CODE_STRUCT else "union ") + members(kind)
    if kind.code == gdb.TYPE_CODE_ARRAY and "{...}" in str(kind):
        return f"{describe(kind.target())} [{kind.range()[1] + 1}]"
    return str(kind)


for symbol in gdb.lookup_static_symbol("layout").symtab.static_block():
    if symbol.addr_class == gdb.SYMBOL_LOC_CONST:
        print(f"{symbol.name.removeprefix('bound_')} = {int(symbol.value())}")
    elif symbol.type.code == gdb.TYPE_CODE_TYPEDEF and symbol.addr_class == gdb.SYMBOL_LOC_TYPEDEF:
        print(f"{symbol.name} = {describe(symbol.type.target())}")
    elif symbol.addr_class == gdb.SYMBOL_LOC_TYPEDEF and symbol.type.code in RECORDS:
        print(f"{symbol.type} = {members(symbol.type)}")
