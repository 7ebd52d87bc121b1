"""Damages dumps at random. Anything but a sound Draft or a clean refusal is a failure.

Usage: python tests/fuzz/fuzz_dump.py SECONDS [SEED [DUMP...]]
"""

import gzip
import io
import random
import sys
import tempfile
import time
import zipfile
from pathlib import Path

from crmweave.archive.settings import Settings
from crmweave.findings import InputError
from crmweave.sources.dump import is_dump, read_dump

SAMPLE = rb"""-- MySQL dump 10.13
/*!40101 SET @OLD_SQL_MODE=@@SQL_MODE */;
CREATE TABLE `o_collections` (`id` int(10), `name` text, `public` tinyint, PRIMARY KEY (`id`));
LOCK TABLES `o_collections` WRITE;
INSERT INTO `o_collections` VALUES (1,'SECRET',0);
UNLOCK TABLES;
INSERT INTO `o_element_sets` VALUES (1,NULL,'Dublin Core','');
INSERT INTO `o_element_texts` VALUES (1,1,'Item',43,0,'A-1'),(2,1,'Item',50,1,'<p>It\'s &amp; it''s</p>'),
(3,2,'Item',52,0,'SECRET\r\n'),(4,1,'Collection',50,0,0x534543524554);
INSERT INTO `o_elements` VALUES (43,1,1,'Identifier'),(50,1,2,'Title'),(52,1,3,'Donor');
INSERT INTO `o_files` (`id`, `item_id`, `order`, `filename`) VALUES (1, 1, NULL, 'a.jpg');
INSERT INTO `o_item_relations_properties` VALUES (1,1,'knows','Knows','');
INSERT INTO `o_item_relations_relations` VALUES (1,1,1,2);
INSERT INTO `o_item_types` VALUES (6,'Still Image','');
INSERT INTO `o_items` VALUES (1,6,1,0,1),(2,NULL,NULL,0,0);
INSERT INTO `o_options` VALUES (1,'avantcommon_identifier','43'),(2,'avantcommon_private_elements','[52]'),
(3,'avantrelationships_implicit','{\"52\":{\"label\":\"Gave\"}}'),
(4,'hide_elements_settings','{"public":{"Dublin Core":{"Donor":"1"}}}'),(5,'api_key','SECRET');
INSERT INTO `o_records_tags` VALUES (1,1,'Item',1);
INSERT INTO `o_relationship_rules` VALUES (1,'Image','Type:^Image');
INSERT INTO `o_relationship_types` VALUES (1,1,'depicts','depicted by',1,0,'Shows','Images','','');
INSERT INTO `o_relationships` VALUES (1,1,1,2),(2,1,1,9);
INSERT INTO `o_tags` VALUES (1,'boats');
INSERT INTO `o_users` VALUES (1,'admin','SECRET');
/*!40101 SET SQL_MODE=@OLD_SQL_MODE */;
"""
PIECES = [
    *(bytes([byte]) for byte in b"'\"`\\(),;#<>[]{}\n\r\0\xff\xe9 0"),
    *(b"-- ", b"/*", b"*/", b"NULL", b"''", b"0x", b"\\\\ud800", b"&#", b"\xc2\xb2", b"DELIMITER ", b"USE x;"),
]
SLOW_SECONDS = 5


def damaged(data: bytes, chance: random.Random) -> bytes:
    at = chance.randrange(len(data) + 1)
    other = chance.randrange(len(data) + 1)
    piece = chance.choice(
        [
            b"",
            chance.randbytes(1),
            chance.choice(PIECES),
            chance.choice(PIECES) * chance.choice([2, 5000]),
            data[other : other + chance.randrange(200)],
        ]
    )
    return data[:at] + piece + data[at + chance.choice([0, 0, 0, 1, 1, 1, 2, 8, 100, len(data)]) :]


def packed(data: bytes, chance: random.Random) -> bytes:
    if chance.random() < 0.5:
        return gzip.compress(data, mtime=0)
    buffer = io.BytesIO()
    method = chance.choice([zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED, zipfile.ZIP_BZIP2])
    with zipfile.ZipFile(buffer, "w") as archive:
        archive.writestr(zipfile.ZipInfo("site.sql"), data, method)
    return buffer.getvalue()


def is_read(path: Path) -> bool:
    try:
        is_dump(path)
        draft = read_dump(path, Settings())
    except InputError as refusal:
        assert b"SECRET" not in str(refusal).encode()
        return False
    assert b"SECRET" not in "".join(map(str, draft.findings)).encode()
    for item in draft.items + draft.collections:
        for values in item.fields.values():
            assert values and all(value.encode() and value == value.strip() for value in values)
    return True


def main(seconds: str, seed: str = "0", *dumps: str) -> None:
    samples = [SAMPLE, *(Path(dump).read_bytes() for dump in dumps)]
    chance = random.Random(seed)
    path = Path(tempfile.mkdtemp()) / "case.sql"
    print(f"A case that fails is left in {path}")
    path.write_bytes(SAMPLE)
    assert is_read(path)

    outcomes = []
    deadline = time.monotonic() + float(seconds)
    while (start := time.monotonic()) < deadline:
        data = chance.choice(samples)
        if chance.random() < 0.15:
            data = packed(data, chance)
        for _ in range(chance.choice([1, 1, 2, 4])):
            data = damaged(data, chance)
        path.write_bytes(data)
        outcomes.append(is_read(path))
        assert time.monotonic() - start < SLOW_SECONDS

    path.unlink()
    path.parent.rmdir()
    print(f"{len(outcomes):,} cases: {sum(outcomes):,} read, the others refused cleanly")


if __name__ == "__main__":
    main(*sys.argv[1:]) if sys.argv[1:] else sys.exit(__doc__)
