# ruff: noqa: RUF001
import random
from pathlib import Path

import pytest

from mobench import InputError
from mobench.tables import tables_in

RUSSIAN = "Вал Шестерня Корпус Втулка Крышка Фланец болт гайка Подшипник Ось КРОНШТЕЙН Заказ Муфта"
WESTERN = [
    "Gehäuse Größe Müller Tür Öl Maß Ø12 90° m² Übergröße „Welle“ ÄÖÜäöüß 5µm °C±½",
    "Pièce Boîtier Écrou créé «\xa0été\xa0» Façade Cœur à n°3 l’arbre €",
    "Peça Produção Eixo Ação Pão nº1 Piñón ¿Qué? Cigüeñal 1ª",
    "Pää Työ Hääyö Kärki Ål Søren Blåbær Þórður Æði Ö Å",
    "Müller Søren Peça Écrou Piñón Città m³ m³/h £5 Škoda ½×¾ “A”–“B” Hääyö ••• Acme™",
]
OTHERS = {
    "cp1251": RUSSIAN,
    "koi8-r": RUSSIAN,
    "cp866": RUSSIAN,
    "shift_jis": "歯車 シャフト 軸受 ボルト 部品 注文 ねじ カバー 製品 フランジ 加工 組立 塗装",
    "gbk": "齿轮 轴承 外壳 螺栓 订单 法兰 零件 产品 加工 装配 弹簧 支架 电机",
    "big5": "齒輪 軸承 外殼 螺栓 訂單 法蘭 零件 產品 加工 裝配 彈簧 支架 電機",
    "euc-kr": "기어 베어링 하우징 볼트 주문 플랜지 부품 제품 가공 조립 스프링 축 모터",
    "cp1250": "Wałek Łożysko Koło Śruba Pokrywa Sprężyna Kołnierz Nakrętka Złącze Drążek",
}


def misread(words, encoding, size):
    rng, wrong = random.Random(1), []
    for _ in range(200):
        names = rng.sample(words.split(" "), size)
        content = "job;time\n" + "".join(f"{name};{rng.randint(1, 99)}\n" for name in names)
        try:
            (sheet,) = tables_in(Path("orders.csv"), content.encode(encoding))
            if [row.cell(0) for row in sheet][1:] != names:
                wrong.append((names, sheet.encoding))
        except InputError as error:
            wrong.append((names, str(error)))
    return wrong


@pytest.mark.parametrize("size", [1, 2, 3, 8])
@pytest.mark.parametrize("words", WESTERN, ids=range(len(WESTERN)))
def test_western_names_are_never_taken_for_others(words, size):
    assert misread(words, "cp1252", size) == []


@pytest.mark.parametrize("encoding", OTHERS)
def test_eight_names_tell_the_code_page(encoding):
    assert misread(OTHERS[encoding], encoding, 8) == []


def test_a_named_encoding_is_taken_unless_the_file_names_its_own():
    for written, taken in (("cp1250", "cp1250"), ("utf-8-sig", "UTF-8"), ("utf-16", "UTF-16")):
        (sheet,) = tables_in(Path("a.csv"), "Hřídel,1".encode(written), encoding="cp1250")
        assert (sheet.head(1)[0].cells, sheet.encoding) == (["Hřídel", "1"], taken)


@pytest.mark.parametrize("name", ["klingon", "", "hex", "rot13", "punycode", "a\0", "ascii"])
def test_an_encoding_that_cannot_be_right_is_refused(name):
    with pytest.raises(InputError, match=r"there is no encoding|line 1 is not ascii"):
        tables_in(Path("a.csv"), b"\xe9,1", encoding=name)
