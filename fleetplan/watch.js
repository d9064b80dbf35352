// Reloads the page when fleetplan --watch has written a newer one. The filters are in the address, and so are kept.
(() => {
  const PAUSE = 700; // Milliseconds between two looks.
  const { beacon, version } = document.currentScript.dataset;
  const busy = document.createElement("p");
  busy.textContent = "Planning again…";
  busy.hidden = true;
  busy.style.cssText = "background: #fdf7e7; border: 1px solid #e69f00; padding: .3rem .8rem; position: fixed; right: 1rem; top: 0; z-index: 1";
  document.currentScript.after(busy);

  let isReloading = false;
  window.planIs = (current, isBusy) => {
    busy.hidden = !isBusy;
    if (current === version) return;
    isReloading = true;
    location.reload();
  };

  function look() {
    const script = document.createElement("script");
    script.src = `${beacon}?${Date.now()}`;
    script.onload = script.onerror = () => {
      script.remove();
      if (!isReloading) setTimeout(look, PAUSE);
    };
    document.head.append(script);
  }
  setTimeout(look, PAUSE);
})();
