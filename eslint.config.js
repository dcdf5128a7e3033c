import js from "@eslint/js";
import globals from "globals";
import typescript from "typescript-eslint";

const S3_SDK = ["@aws-sdk/client-s3", "@aws-sdk/lib-storage"];
const CDK = ["aws-cdk-lib", "aws-cdk-lib/*", "constructs", "cdk-nag"];

const forbidPackages = (folder, group) => ({
  files: [`${folder}/**`],
  rules: { "no-restricted-imports": ["error", { patterns: [{ group }] }] },
});

export default typescript.config(
  { ignores: ["dist", "cdk.out", ".venv*", ".cache", ".halfstep*"] },
  js.configs.recommended,
  typescript.configs.strict,
  { languageOptions: { globals: globals.node } },
  {
    files: ["{shared,functions,infra,cli}/**"],
    rules: {
      "no-restricted-syntax": [
        "error",
        {
          selector: "VariableDeclarator[id.type='ArrayPattern'][init.type='ArrayExpression']",
          message: "Declare one name a line.",
        },
      ],
    },
  },
  forbidPackages("shared", [...CDK, ...S3_SDK]),
  forbidPackages("shared/store", CDK),
  forbidPackages("functions", [...CDK, ...S3_SDK]),
  forbidPackages("cli", [...CDK, ...S3_SDK]),
);
