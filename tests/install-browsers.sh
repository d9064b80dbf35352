#!/bin/sh
# Installs what the tests of the page need, as far as this machine allows. A test that then has no browser is skipped,
# or fails in CI. The argument is a folder for Firefox's driver, which Debian does not have.

has() { command -v "$1" >/dev/null; }

wanted=
has chromedriver || wanted="$wanted chromium chromium-driver fonts-dejavu-core"
has pdftotext || wanted="$wanted poppler-utils"
has firefox-esr || has firefox || wanted="$wanted firefox-esr"
if [ -n "$wanted" ]; then
    if has apt-get && [ "$(id -u)" = 0 ]; then
        echo "Installing:$wanted"
        apt-get update -qq
        # shellcheck disable=SC2086
        DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends $wanted >/dev/null
    else
        echo "To test the page in a browser too, install these of Debian's packages:$wanted"
    fi
fi

if ! has geckodriver && [ ! -x "$1/bin/geckodriver" ] && has micromamba; then
    micromamba create -q -y -p "$1" -c conda-forge geckodriver
fi
exit 0
