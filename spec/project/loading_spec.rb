# frozen_string_literal: true

RSpec.describe "The extension", :subprocess do
  # Loads a copy of lib/ whose library has been replaced by the text, or removed.
  def load_with_library(text)
    Dir.mktmpdir do |folder|
      FileUtils.cp_r("#{Subprocess::ROOT}/lib", folder)
      Dir["#{folder}/lib/object_protocol/*/*.{so,bundle}"].each do |library|
        text ? File.write(library, text) : File.delete(library)
      end
      unbundled = { "RUBYOPT" => nil, "RUBYLIB" => nil, "BUNDLER_SETUP" => nil }
      Open3.capture2e(unbundled, RbConfig.ruby, "#{folder}/lib/object_protocol.rb").first
    end
  end

  it "says how to get a library that is not there" do
    expect(load_with_library(nil))
      .to include("no compiled library for Ruby #{RUBY_VERSION[/\d+\.\d+/]}", "rake compile")
  end

  it "gives the real cause when a library will not load" do
    expect(load_with_library("no library " * 100))
      .to match(/invalid ELF header|not a (valid )?mach-o/)
  end

  it "says what to install when cargo or libclang is missing" do
    env = { "PATH" => "", "CARGO" => nil, "LIBCLANG_PATH" => "." }
    output, status = run_ruby("#{Subprocess::ROOT}/ext/object_protocol/extconf.rb", env:)
    expect(output).to include("cargo was not found. Install Rust 1.85", "libclang was not found",
                              "libclang-dev")
    expect(status).not_to be_success
  end
end
