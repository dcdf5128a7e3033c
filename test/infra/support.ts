import { App, Stack } from "aws-cdk-lib";
import { Template } from "aws-cdk-lib/assertions";
import { Halfstep } from "../../infra/index.js";
import { scratch } from "../support/files.js";

// CDK's own check of templates takes seconds to load, and cfn-lint does the same work in test/cloud.
process.env.CDK_VALIDATION = "false";

export const newApp = (context = {}) => new App({ outdir: scratch(), context });

/** The construct in someone else's stack. `props` may be a function of that stack. */
export function inStack(props = {}) {
  const app = newApp();
  const stack = new Stack(app, "Shop");
  const halfstep = new Halfstep(stack, "Recommender", typeof props === "function" ? props(stack) : props);
  return { app, stack, halfstep };
}

/** A stack's resources by type. So that joined strings can be read, each reference is replaced: by default with `<Id>`. */
export function resourcesOf(stack, resolve = (id) => `<${id}>`) {
  const { Resources } = Template.fromStack(stack).toJSON();
  const reference = (id, attribute) => (id === "AWS::Partition" ? "aws" : resolve(id, attribute, Resources[id]?.Type));
  const flat = (value) => {
    if (typeof value !== "object" || value === null) return value;
    if (Array.isArray(value)) return value.map(flat);
    if (value.Ref) return reference(value.Ref);
    if (value["Fn::GetAtt"]) return reference(...value["Fn::GetAtt"]);
    if (value["Fn::Split"]) return flat(value["Fn::Split"][1]).split(value["Fn::Split"][0]);
    if (value["Fn::Select"]) return flat(value["Fn::Select"][1])[value["Fn::Select"][0]];
    if (value["Fn::Join"]) return flat(value["Fn::Join"][1]).join(value["Fn::Join"][0]);
    return Object.fromEntries(Object.entries(value).map(([name, field]) => [name, flat(field)]));
  };
  const all = Object.entries(flat(Resources));
  const resources = (type) =>
    all
      .filter(([, { Type }]) => Type === `AWS::${type}`)
      .map(([id, { Properties, DeletionPolicy }]) => ({ id, DeletionPolicy, ...Properties }));
  const handler = (name) =>
    resources("Lambda::Function").find(({ Environment }) => Environment?.Variables.HALFSTEP_HANDLER === name);
  return { resources, handler, types: [...new Set(all.map(([, { Type }]) => Type))] };
}
