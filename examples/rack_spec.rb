# frozen_string_literal: true

require "object_protocol/rspec"
require "rack"

# Each middleware calls the next from inside its own call, and sees what comes back.
Caching = ObjectProtocol.new(:conditional_get, :etag, :app,
                             title: "A conditional GET through Rack") do
                               anyone.sends(:call).to(conditional_get)
                                 .returning([be_between(200, 304), Hash, anything])
                                 .during do
                                   conditional_get.sends(:call).to(etag).once.during do
                                     etag.sends(:call).to(app)
                                       .with(hash_including("PATH_INFO" => "/"))
                                       .returning([200, Hash, ["Hello"]]).once
                                   end
                                 end
                               no_other_messages
                             end

RSpec.describe "A Rack stack" do
  let(:app) { ->(_env) { [200, { "content-type" => "text/plain" }, ["Hello"]] } }
  let(:etag) { Rack::ETag.new(app) }
  let(:conditional_get) { Rack::ConditionalGet.new(etag) }
  let(:client) { Rack::MockRequest.new(conditional_get) }

  it "runs the app even when the client's copy is fresh" do
    tag = client.get("/").headers["etag"]

    expect(Caching.bound_to(conditional_get:, etag:, app:)).to be_satisfied_by do
      expect(client.get("/", "HTTP_IF_NONE_MATCH" => tag).status).to eq(304)
    end
  end
end
