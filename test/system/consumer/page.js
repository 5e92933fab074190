import { job } from "./job.js";

job()
  .catch((error) => ({ error: `${error.code}: ${error.message}` }))
  .then((answers) => {
    document.body.appendChild(document.createElement("output")).textContent = JSON.stringify(answers);
  });
