# frozen_string_literal: true

require "rack"

RSpec.describe "A Rack stack" do
  it "answers the same, and each layer sees the env as it then was" do
    app = ->(env) { [200, {}, [env.fetch("REQUEST_METHOD")]] }
    stack = Rack::MethodOverride.new(head = Rack::Head.new(app))
    execution = nil
    body = same_when_watched do |watch|
      watch.call(stack, head, app) do
        execution = ObjectProtocol.record(stack:, head:, app:) do
          Rack::MockRequest.new(stack).post("/", params: { _method: "put" }).body
        end
        execution.result
      end
    end
    expect(body).to eq("PUT")
    expect(execution).to have_message(:call).to(:stack)
      .with(hash_including("REQUEST_METHOD" => "POST")).once
    expect(execution).to have_message(:call).from(:head)
      .to(:app).with(hash_including("REQUEST_METHOD" => "PUT")).once
  end
end
