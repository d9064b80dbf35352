"""Takes the manual's screenshots again, by following the tutorial. Run it with: python -m tests.manual.pictures

It needs Chromium, LibreOffice Calc, Xvfb, xdotool and ImageMagick.
"""

import shutil
import subprocess
import tempfile
from pathlib import Path

import openpyxl

from tests.browser import opened
from tests.manual.reader import DOCS, follow

PICTURES = DOCS / "pictures"
# LibreOffice has no window manager here, so its window is sized by hand. The wait lets it draw.
# The picture leaves out the side bar, which is 60 pixels wide, and the status bar, which is 22 high.
_SPREADSHEET = """
soffice -env:UserInstallation="$1" --norestore --nologo --calc "$2" &
window=$(xdotool search --sync --onlyvisible --name "fleet.xlsx" | head -n 1)
xdotool windowmove "$window" 0 0 windowsize "$window" 1280 $(($4 + $5 + 22))
sleep 5
import -window root -crop 1220x"$4"+0+"$5" +repage "$3"
kill $!
"""
_NO_GREETINGS = """<oor:items xmlns:oor="http://openoffice.org/2001/registry">
<item oor:path="/org.openoffice.Office.Common/Misc"><prop oor:name="ShowTipOfTheDay"><value>false</value></prop></item>
<item oor:path="/org.openoffice.Setup/Product"><prop oor:name="ooSetupLastVersion"><value>99</value></prop></item>
</oor:items>"""
_TOOLBARS = 104
"""Pixels at the top of LibreOffice's window. They are cut off, since the reader most likely has Excel."""
_ONE_VEHICLE_OPENED = """
const list = document.querySelector("section.vehicles");
list.querySelectorAll("tbody tr")[1].click();
document.body.replaceChildren(list);
"""


def of_a_sheet(folder, sheet, picture):
    own = Path(tempfile.mkdtemp(dir=folder))
    book = openpyxl.load_workbook(folder / "fleet.xlsx")
    book.active = book[sheet]
    for each in book:
        each.sheet_view.tabSelected = each.title == sheet
    book.save(own / "fleet.xlsx")
    (own / "profile/user").mkdir(parents=True)
    (own / "profile/user/registrymodifications.xcu").write_text(_NO_GREETINGS)
    height = 330 if sheet == "assumed" else 485
    arguments = [(own / "profile").as_uri(), own / "fleet.xlsx", picture, str(height), str(_TOOLBARS)]
    command = ["xvfb-run", "--auto-servernum", "--server-args=-screen 0 1280x800x24", "sh", "-c", _SPREADSHEET, "sh"]
    subprocess.run([*command, *arguments], check=True, timeout=120)
    _shrink(picture)


def of_the_page(folder, picture, height, script="", name="fleet-plan.html"):
    with opened("chromium") as browser:
        browser.set_window_size(1200, height + 300)
        browser.get((folder / name).as_uri())
        browser.execute_script(f'document.documentElement.style.overflow = "hidden"; {script}')
        browser.save_screenshot(picture)
    _shrink(picture, "-crop", f"1200x{height}+0+0", "+repage")


def _shrink(picture, *options):
    subprocess.run(["mogrify", *options, "-strip", "+dither", "-colors", "128", picture], check=True)


def main():
    with tempfile.TemporaryDirectory() as temporary:
        folder = Path(temporary)
        for name in ("export.csv", "next-export.csv"):
            shutil.copy(DOCS / "manager" / name, folder)

        def take(name):
            if name == "list.png":
                of_the_page(folder, PICTURES / name, 540, _ONE_VEHICLE_OPENED)
            elif name == "page.png":
                of_the_page(folder, PICTURES / name, 375)
            elif name == "savings.png":
                of_the_page(folder, PICTURES / name, 520, name="fleet-savings.html")
            else:
                of_a_sheet(folder, Path(name).stem, PICTURES / name)

        follow((DOCS / "manager/tutorial.md").read_text("utf-8"), folder, in_process=True, on_picture=take)


if __name__ == "__main__":
    main()
