import pytest

from tests.command.running import saved

SALES = """data sales; input shop $ item $ n price; label price='Unit price'; cards;
west jam 2 1.5
east tea . 2.25
east jam 5 1.5
east jam 5 1.5
;
"""
TRIPLES = "data t; input g id $ a b; cards;\n1 x 1 2\n1 y 3 4\n2 y 5 6\n;\n"


@pytest.mark.parametrize(
    ("step", "expected"),
    [
        ("proc print data=sales(obs=1) noobs;", "shop,item,n,price|west,jam,2,1.5"),
        ("proc print label; id item; var price; where n = .;", "item,Unit price|tea,2.25"),
        (
            "proc print style(data)={a=b}; var price; format price dollar6.2; where n=2;",
            "price|$1.50",
        ),
        ("proc sort; by n; proc print; var item n;", "item,n|tea,|jam,2|jam,5|jam,5"),
        ("proc sort out=o; by shop descending item; proc print; var item;", "item|tea|jam|jam|jam"),
        ("proc sort nodupkey; by item; proc print data=sales; var shop;", "shop|west|east"),
        ("proc sort nodup dupout=d out=o; by shop; proc print data=d; var n;", "n|5"),
    ],
)
def test_print_and_sort(clean, step, expected):
    assert clean(SALES + step).printed == expected.split("|")


@pytest.mark.parametrize(
    ("step", "expected"),
    [
        ("; ", "_NAME_,COL1,COL2,COL3|g,1,1,2|a,1,3,5|b,2,4,6"),
        ("prefix=v name=what; by g; var a;", "g,what,v1,v2|1,a,1,3|2,a,5,"),
        ("; by g; id id;", "g,_NAME_,x,y|1,a,1,3|1,b,2,4|2,a,,5|2,b,,6"),
        ("prefix=c delimiter=_; id id g; var b;", "_NAME_,cx_1,cy_1,cy_2|b,2,4,6"),
        ("let; id g; var id;", "_NAME_,_1,_2|id,y,y"),
        ("; var a; copy id; where g = 1;", "id,_NAME_,COL1,COL2|x,a,1,3|y,,,"),
        ("; id a; var b; proc transpose;", "_NAME_,b|_1,2|_3,4|_5,6"),
    ],
)
def test_transpose(clean, step, expected):
    assert clean(f"{TRIPLES} proc transpose {step} proc print;").printed == expected.split("|")


def test_transpose_refuses_to_lose_a_row(job):
    assert "y occurs twice" in job(f"{TRIPLES} proc transpose; id id;").err


def test_formats_name_values(clean):
    ran = clean("""
        proc format; value size low-<2='small' 2, 3='medium' .='none' other='large';
            value $shade 'r'='red';
        data d; do n = ., 1.9, 2, 4; m = n; c = put(ifc(n, 'r', 'g'), $shade.); output; end;
            format m size.;
        proc print; var m c;""")
    assert ran.printed == ["m,c", "none,g", "small,red", "medium,red", "large,red"]


def test_a_skipped_format_is_an_error_only_where_its_text_is_needed(job):
    start = "proc format; picture p other='99'; data d; n = 1;"
    assert job(f"{start} format n p.; proc print;").printed == ["n", "1"]
    assert "would have been made by PROC FORMAT" in job(f"{start} c = put(n, p.);").err


def test_export_then_import(clean, tmp_path):
    ran = clean(f"""{SALES}
        proc export data=sales(obs=2) outfile="out.csv" dbms=csv label replace; run;
        proc import datafile="out.csv" out=back dbms=csv replace; guessingrows=max; run;
        data _null_; set back; total = n * unit_price; put item total;""")
    text = "shop,item,n,Unit price\nwest,jam,2,1.5\neast,tea,,2.25\n"
    assert (tmp_path / "out.csv").read_text() == text
    assert ran.said == ["jam 3", "tea ."]


def test_import_without_names(clean, tmp_path):
    saved(tmp_path, "title\n1;a\n;b\n", "raw.txt")
    ran = clean("""proc import file='raw.txt' out=d dbms=dlm; delimiter=';'; getnames=no; datarow=2;
        proc print;""")
    assert ran.printed == ["VAR1,VAR2", "1,a", ",b"]


def test_export_overwrites_only_when_told_to(job, tmp_path):
    old = saved(tmp_path, "precious", "out.csv")
    assert "Add REPLACE" in job(f"{SALES} proc export outfile='out.csv';").err
    assert old.read_text() == "precious"


def test_open_reads_a_data_set_from_macro_code(clean):
    ran = clean(f"""{SALES}
        %let id = %sysfunc(open(sales(where=(n > 2))));
        %put %sysfunc(attrn(&id, nlobsf)) %sysfunc(attrn(&id, nvars)) %sysfunc(varname(&id, 2));
        %put %sysfunc(fetchobs(&id, 1)) %sysfunc(getvarn(&id, %sysfunc(varnum(&id, price))));
        %put %sysfunc(close(&id)) %sysfunc(open(absent)) %sysfunc(exist(work.sales));""")
    assert ran.said == ["2 4 item", "0 1.5", "0 0 1"]
