"""The ways in which export tools write, pack and cut off the same rows."""

import gzip
import io
import unicodedata
import zipfile

import pytest
from hypothesis import given
from hypothesis import strategies as st

from crmweave.archive.model import Field
from crmweave.archive.settings import Settings
from crmweave.findings import InputError
from crmweave.sources.dump import is_dump, read_dump

TABLES = """\
CREATE TABLE `omeka_element_texts` (
  `id` int(10) unsigned NOT NULL COMMENT 'a, b; (c', `record_id` int, `record_type` enum('Item','File'),
  `element_id` int, `html` tinyint, `text` mediumtext, PRIMARY KEY (`id`), KEY `text` (`text`(20),`id`)
) ENGINE=InnoDB;
INSERT INTO `omeka_element_texts` VALUES (1,1,'Item',50,0,'Élise'),(2,2,'Item',50,0,'Wharf');
INSERT INTO `omeka_elements` VALUES (50,1,1,'Title',NULL,NULL);
INSERT INTO `omeka_item_types_elements` VALUES (1,1,7,NULL);
INSERT INTO `omeka_items` VALUES (1,NULL,NULL,0,1,'2020-01-01'),
(2,NULL,NULL,0,0,'2020-01-01');
INSERT INTO `omeka_options` VALUES (1,'site_title','Harbor');
INSERT INTO `omeka_users` VALUES (1,'admin',SECRET('that no row pattern would match;'));
"""
MYSQLDUMP = f"""\
-- MySQL dump 10.13
/*!40101 SET @OLD_SQL_MODE=@@SQL_MODE, SQL_MODE='NO_AUTO_VALUE_ON_ZERO' */;
{TABLES}/*!40101 SET SQL_MODE=@OLD_SQL_MODE */;
"""
PHPMYADMIN = f'-- phpMyAdmin SQL Dump\nSET SQL_MODE = "NO_AUTO_VALUE_ON_ZERO";\nSTART TRANSACTION;\n{TABLES}COMMIT;\n'
TRIGGER = "DELIMITER $$\nCREATE TRIGGER t BEGIN SET @a=1; INSERT INTO omeka_items VALUES (NEW.id); END$$\nDELIMITER ;\n"
ITEMS = [("Élise", True), ("Wharf", False)]


def zipped(*names, content=MYSQLDUMP.encode()):  # noqa: B008
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as archive:
        for name in names:
            archive.writestr(name, content)
    return buffer.getvalue()


@pytest.fixture(scope="module")
def saved(tmp_path_factory):
    path = tmp_path_factory.mktemp("dump") / "backup"

    def saved(content):
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return path

    return saved


def titles(path, **settings):
    items = read_dump(path, Settings(**settings)).items
    return [("|".join(item.fields.get(Field("Title"), ())), item.public) for item in items]


FORMS = {
    "mysqldump": MYSQLDUMP,
    "phpMyAdmin": PHPMYADMIN.replace(",", ", ") + TRIGGER + "ALTER TABLE `omeka_items` ADD KEY (`id`);",
    "old phpMyAdmin": f"-- phpMyAdmin SQL Dump\n-- version 3.2.4\n/*!40101 SET @OLD_SQL_MODE=@@SQL_MODE */;\n{TABLES}",
    "compact": TABLES,
    "no prefix": MYSQLDUMP.replace("omeka_", ""),
    "ansi": MYSQLDUMP.replace("`", '"'),
    "bare names": MYSQLDUMP.replace("`", ""),
    "with database": MYSQLDUMP.replace("`omeka_", "`db`.`omeka_"),
    "columns in another order": MYSQLDUMP.replace(
        "VALUES (50,1,1,'Title',NULL,NULL)", "(`name`, `id`, `element_set_id`) VALUES ('Title','50','1')"
    ),
    "replace": MYSQLDUMP.replace("INSERT INTO", "REPLACE INTO"),
    "upsert": MYSQLDUMP.replace("'Wharf');", "'Wharf') ON DUPLICATE KEY UPDATE `id` = VALUES(`id`);"),
    "introducers": MYSQLDUMP.replace("'Wharf'", "_binary 'Wharf'").replace("'Élise'", "X'c3896c697365'"),
    "terminal warning": "mysqldump: [Warning] Don't put a password on the command line.\n" + MYSQLDUMP,
    "beside WordPress": MYSQLDUMP + "INSERT INTO `wp_options` VALUES (1,'site_title',f(x),'yes');",
    "CRLF and BOM": MYSQLDUMP.replace("\n", "\r\n").encode("utf-8-sig"),
    "UTF-16": MYSQLDUMP.encode("utf-16"),
    "latin1": MYSQLDUMP.encode("cp1252"),
    "gzip": gzip.compress(MYSQLDUMP.encode()),
    "gzip twice": gzip.compress(gzip.compress(MYSQLDUMP.encode())),
    "zip": zipped("notes.txt", "db/site.SQL", "__MACOSX/db/._site.sql"),
    "gzip in zip": zipped("notes.txt", "site.sql.gz", content=gzip.compress(MYSQLDUMP.encode())),
}


@pytest.mark.parametrize("form", FORMS)
def test_every_form_gives_the_same_items(saved, form):
    path = saved(FORMS[form])
    assert is_dump(path)
    assert titles(path) == ITEMS


@pytest.mark.parametrize(
    "content",
    ["", "Set,Title\n1,INSERT INTO x VALUES (1);", "# Turtle\n@prefix a: <b> .", "[]", zipped("a.xml", "b.xml")],
    ids=len,
)
def test_other_files_are_no_dumps(saved, content):
    assert not is_dump(saved(content))


def test_a_guessed_encoding_is_reported_and_the_setting_settles_it(saved):
    path = saved(MYSQLDUMP.replace("Élise", "Łódź").encode("cp1250"))
    assert [finding.kind for finding in read_dump(path, Settings()).findings] == ["encoding"]
    assert titles(path, encoding="cp1250")[0] == ("Łódź", True)


QUOTINGS = [
    lambda text: "'" + text.translate({92: r"\\", 39: r"\'", 34: r"\"", 10: r"\n", 0: r"\0", 26: r"\Z"}) + "'",
    lambda text: "'" + text.replace("\\", r"\\").replace("'", "''") + "'",
    lambda text: '"' + text.replace("\\", r"\\").replace('"', '""') + '"',
    lambda text: "0x" + text.encode().hex(),
]
AWKWARD = st.sampled_from([*"'\"\\\n\0\x1a,;()%_#`n", "-- ", "/*", "),(", "NULL", "é", "😀"])


@given(st.lists(st.lists(AWKWARD).map("".join), min_size=1, max_size=4), st.sampled_from(QUOTINGS))
def test_any_text_survives_any_quoting(saved, texts, quoting):
    texts = [f"<{text}>" for text in texts]
    rows = ",".join(f"({id},1,'Item',50,0,{quoting(text)})" for id, text in enumerate(texts, 3))
    path = saved(MYSQLDUMP.replace("(1,1,'Item',50,0,'Élise')", rows))
    assert titles(path) == [(unicodedata.normalize("NFC", "|".join(texts)), True), ITEMS[1]]


def test_a_statement_or_value_of_megabytes_is_read_and_lines_are_still_counted(saved):
    texts = ["é'" * 600_000, *(f"{'é;' * 40}{number}" for number in range(15_000))]
    rows = ",\n".join(f"({id},1,'Item',50,0,{QUOTINGS[1](text)})" for id, text in enumerate(texts, 3))
    draft = read_dump(saved(MYSQLDUMP.replace("(1,1,'Item',50,0,'Élise')", rows)), Settings())
    assert draft.items[0].fields[Field("Title")] == tuple(texts)
    assert [item.place.line for item in draft.items] == [15_010, 15_011]


@pytest.mark.parametrize(
    ("dump", "first", "last"),
    [(MYSQLDUMP, "CREATE", "*/;"), (PHPMYADMIN, "CREATE", "COMMIT;"), (TABLES, "(1,1,7", "'));")],
    ids=["mysqldump", "phpMyAdmin", "compact"],
)
def test_a_dump_cut_anywhere_is_refused(saved, dump, first, last):
    for end in range(dump.index(first), dump.rindex(last) + 2):
        with pytest.raises(InputError, match="cut off"):
            read_dump(saved(dump[:end]), Settings())


REFUSALS = {
    "Omeka S": "".join(f"CREATE TABLE `{name}` (`id` int);" for name in ("resource", "value", "property")),
    "not a dump of Omeka Classic": "CREATE TABLE `wp_posts` (`id` int);",
    "holds 2 Omeka sites": TABLES + TABLES.replace("omeka_", "other_"),
    "2 Omeka sites. Export one database": f"USE a;\n{TABLES}USE b;\n{TABLES}",
    "lacks omeka_items": TABLES.replace("omeka_items", "other"),
    "no column html": TABLES.replace("`html`", "`other`"),
    "omeka_element_texts, line 5: This row is damaged": TABLES.replace("'Wharf'", "'SECRET',1"),
    "line 12: This is not SQL": TABLES + "UPDATE omeka_items SET public = 0 WHERE id = 'SECRET';",
    "packed file is cut off": gzip.compress(MYSQLDUMP.encode())[:-20],
    "cut off, damaged": zipped("site.sql")[:-30],
    "holds 2 .sql files": zipped("a.sql", "b.sql"),
    "packed more than 3 times": gzip.compress(gzip.compress(FORMS["gzip twice"])),
    "unpacks to more than 32 MB": gzip.compress(b" " * (1 << 20)) * 33,
}


@pytest.mark.parametrize("message", REFUSALS)
def test_what_is_unusable_is_refused_by_name_and_never_quoted(saved, message):
    path = saved(REFUSALS[message])
    with pytest.raises(InputError, match=message) as refusal:
        read_dump(path, Settings())
    assert str(refusal.value).startswith(str(path))
    assert "SECRET" not in str(refusal.value)


def test_a_value_past_the_limit_is_refused(saved):
    with pytest.raises(InputError, match=r"line 1: .* longer than 64 MB"):
        read_dump(saved(b"INSERT INTO t VALUES ('" + b"a" * (66 << 20)), Settings())


def test_a_missing_file_is_refused(tmp_path):
    with pytest.raises(InputError, match="cannot be opened: No such file"):
        read_dump(tmp_path / "gone.sql", Settings())
