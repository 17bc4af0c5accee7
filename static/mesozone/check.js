// One of our packs is judged against its own site and rule, unless the form already names a site or another target.

const form = document.getElementById("check").form;

form.elements.files.addEventListener("change", ({ target: { files } }) => {
  const asked = new FormData(form);
  const ours = files.length === 1 && /mesozone_.*\.zip$/.test(files[0].name);
  const named = ["municipality", "lat", "east"].some((name) => asked.get(name)) || asked.get("target") !== "ntc2018";
  if (ours && !named) form.querySelector("[name=basis][value=pack]").click();
});
