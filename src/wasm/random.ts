import { GeneratorStruct, type Pointer } from "../../build/generated/boundary.js";
import { wasm } from "./instance.js";
import { createStruct, type Floats } from "./memory.js";
import { charge } from "./work.js";

/** A seeded generator in linear memory. */
export class Random {
  private readonly pointer: Pointer<"Generator">;

  constructor(seed: number) {
    this.pointer = createStruct(GeneratorStruct, { seed });
  }

  fillUniform(target: Floats): Floats {
    wasm.fillUniform(this.pointer, target.pointer, target.length);
    charge(20 + 2 * target.length);
    return target;
  }

  addNormals(target: Floats, deviation: number): Floats {
    wasm.addNormals(this.pointer, target.pointer, deviation, target.length);
    charge(20 + 10 * target.length);
    return target;
  }
}
